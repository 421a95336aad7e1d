"""The numbers that the paper prints, as text, so that each keeps its digits."""

from types import MappingProxyType


def _row(names: str, values: str) -> MappingProxyType[str, str]:
    return MappingProxyType(dict(zip(names.split(), values.split(), strict=True)))


_TABLE_1 = "gamma t0 t1 t2 u v"
_TABLE_2 = "c t0 t1 t2 cost c_single t0_single t1_single t2_single cost_single loss_percent"

#: ``PRINTED[place][quantity]`` is a number as the paper prints it. No calculation reads these.
PRINTED = MappingProxyType(
    {
        "Section 5, cost": _row("h_S b1 b2", "1.5 4.9 10.1"),
        "Table 1, m = 0": _row(_TABLE_1, "12 0.3853 0.0521 0.0070 4.4924 26.4098"),
        "Table 1, m = 1": _row(_TABLE_1, "26.4908 0.5705 0.0772 0.0104 -0.6750 24.7573"),
        "Table 1, m = 2": _row(_TABLE_1, "24.7573 0.5444 0.0737 0.0100 -0.0096 24.7330"),
        "Table 1, m = 3": _row(_TABLE_1, "24.7330 0.5440 0.0736 0.0100 0 24.7330"),
        "Section 5, c = 10": _row("t0 t1 t2 v cost", "0.5440 0.0736 0.0100 24.7330 262.33"),
        "Section 5, bound": _row("t0 t1 t2 v c", "0.4826 0.0653 0.0088 24.1302 14"),
        "Section 5, optimum": _row("c t0 t1 t2 cost", "12 0.5048 0.0683 0.0092 260.827"),
        "Section 6.2": _row(
            "C12 mu2 Q M p_L wip C1 mu", "6.125 4 0.1619 0.3707 0.0075 5.5710 5.182 5.000"
        ),
        "Table 2, x = 20%": _row(
            _TABLE_2, "12 0.4911 0.0620 0.0091 265.789 12 0.5120 0.0693 0.0094 265.916 0.05"
        ),
        "Table 2, x = 40%": _row(
            _TABLE_2, "13 0.4697 0.0638 0.0088 276.206 12 0.5387 0.0729 0.0105 277.673 0.53"
        ),
        "Table 2, x = 50%": _row(
            _TABLE_2, "13 0.4603 0.0622 0.0087 283.546 12 0.5323 0.0720 0.0102 285.766 0.78"
        ),
        "Table 2, x = 60%": _row(
            _TABLE_2, "14 0.4364 0.0591 0.0081 294.168 12 0.5710 0.0773 0.0016 301.289 2.42"
        ),
        "Table 2, x = 80%": _row(
            _TABLE_2, "17 0.3634 0.0492 0.0069 341.987 13 0.6146 0.0832 0.0116 374.794 9.60"
        ),
    }
)
