"""The next intensity of one record in an IDA (Vamvatsikos and Cornell 2004)."""

import numpy as np

from frag_os.core.units import Array, Mask, significant

GAP = 0.1  # of the lower intensity, to which a capacity is bracketed
FAR_ENOUGH = 2.0  # of every capacity; a record that still stands there is hunted no further


def next_level(im: Array, collapsed: Mask, ratios: Array, first: float, step: float) -> float:
    """From the record's runs so far, by rising intensity, with their ratios as [run, limit state].

    It hunts upward until a collapse, brackets that by thirds, and then halves the widest gap between survivals.
    Gaps in which a limit state is crossed come first, while they are wide, since they decide its capacity.
    """
    if not collapsed.any() and not (len(im) and (ratios >= FAR_ENOUGH).all(axis=1).any()):
        return significant(first + step * len(im) * (len(im) + 1) / 2, 4)
    count = int(collapsed.argmax()) if collapsed.any() else len(im)
    standing, reached = np.r_[0.0, im[:count]], ratios[:count] >= 1
    if count < len(im) and im[count] - standing[-1] > GAP * standing[-1]:
        return significant(standing[-1] + (im[count] - standing[-1]) / 3, 4)
    gaps, crossed = np.diff(standing), np.isin(range(count), reached.argmax(axis=0)[reached.any(axis=0)])
    wide = crossed & (gaps > GAP * standing[:-1])
    widest = int(np.argmax(wide * gaps / standing[1:] if wide.any() else gaps))
    return significant(standing[widest] + gaps[widest] / 2, 4)
