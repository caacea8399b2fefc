// Plays the frames that cbslot_core.figures.explore stored in the page.
document.addEventListener("DOMContentLoaded", () => {
  for (const player of document.querySelectorAll(".player")) {
    const { texts, frames } = JSON.parse(player.querySelector("script").textContent);
    const image = player.querySelector("img");
    const forms = [...player.querySelectorAll("form")];

    const update = () => {
      let frame = 0;
      forms.forEach((form, k) => {
        const input = form.querySelector("[type=range], :checked");
        const index = Number(input.value);
        frame = frame * texts[k].length + index;
        if (input.type === "range") {
          input.setAttribute("aria-valuetext", texts[k][index]);
          form.querySelector("output").textContent = texts[k][index];
        }
      });
      image.src = `data:image/webp;base64,${frames[frame]}`;
    };

    player.addEventListener("input", update);
    player.addEventListener("submit", (event) => event.preventDefault());
  }
});
