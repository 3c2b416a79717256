"""An installable plugin. After pip install, try: gas run partition --numbers 4 5 6 7 8"""

import gas


def partition(numbers: list[int]) -> gas.Problem:
    """Split numbers into two sets whose sums are as close as they can be.

    Args:
        numbers: The numbers to split.
    """
    sides = gas.spins("s", len(numbers))
    return gas.Problem(sum(n * side for n, side in zip(numbers, sides, strict=True)) ** 2)
