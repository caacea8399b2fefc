"""An upper estimate of the memory that a run takes, from the geometry alone.

It covers all that the command does at the default tolerance: the solve, a second and finer one for
the error, the drive, the exports and the plots. ``make bench`` sets it beside measured peaks.
"""

from .array import SlotArray

MIB = 2**20
AT_REST = 400 * MIB  # Python, the libraries, the plots, and the pieces that work is cut into
ENTRY = 16  # bytes in a complex number


def peak(
    array: SlotArray,
    points: int,
    highest: float,
    method: str = "converged",
    transverse: str | None = None,
    bare: bool = False,
) -> float:
    """Bytes, for a sweep of ``points`` frequencies up to ``highest`` in hertz.

    A ``bare`` solve of the paper's kind of array takes little but what it returns.
    """
    ports, slots, elements = array.ports, len(array.offsets), array.rows * array.count
    full = (transverse or array.default_transverse(method)) == "full"
    if bare and array.plain and not full:
        returned = 24 * ports**2 if method == "two-basis" else 300 * (ports + 2 * slots) * slots
        return ENTRY * points * (ports**2 + returned)
    waves = array.longest * array.densest_index * highest / 3e8
    parities = 1 if array.symmetric and array.rows == 1 else 2
    along = parities * (28 + 2 * waves)  # functions on a thin slot, once refined
    unknowns = min(slots * along * (17 if full else 1), max(3000, 7 * slots * along))

    kept = 3 * ports**2 + 3 * elements * unknowns + 500  # a frequency's Z, its check, the drive
    working = 10 * ports**2 + 12 * unknowns**2
    if array.cavity and (full or not array.plain):  # a narrow one has many modes below the cut
        distinct = len(set(array.slots))
        working += 30 * array.cavity.length / array.cavity.width * (distinct * along) ** 2
    if method == "two-basis":  # problem a has a full matrix at each node of its path
        kept += parities * (24 + 4 * waves) * ports**2
        working += (3000 + 3 * along**2) * ports**2
    if array.uniform_row and not full:  # other elements see up to 16 shapes on a slot
        shapes = slots * min(parities * (16 + 2 * waves), along) * (array.count > 1)
        kept += 2 * (elements + 2) * shapes**2 + unknowns * (slots + shapes)
        working += 8 * elements * (unknowns**2 + shapes**2)
    elif elements == 1:
        kept += 2 * unknowns * ports
    else:
        shapes = slots * (8 + 4 * waves) + 2 * ports / elements
        generator = 2 * elements * min(array.rows, array.count) * shapes**2
        kept += generator + unknowns * shapes
        working += 6 * generator + 3 * min(2 * elements, 13) * unknowns**2
    return AT_REST + ENTRY * (points * kept + working)


def for_a_scan(ports: int) -> int:
    """Bytes for each frequency and angle of an endless array whose element has ``ports``."""
    return ENTRY * (8 * ports * (ports + 2) + 40)
