"""Order statistics, by Hoare's selection. Each function reorders the values that it is given."""

import numpy as np

from skgacf._kernels.jit import helper


@helper
def select(values: np.ndarray, rank: int) -> float:
    """The value with ``rank`` others below it. It is left at that place, with none larger before it."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot = values[rank]
        left, right = low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return values[rank]


@helper
def median(values: np.ndarray) -> float:
    """Of at least one value."""
    middle = len(values) // 2
    upper = select(values, middle)
    if len(values) % 2:
        return upper
    lower = values[0]
    for k in range(1, middle):
        lower = max(lower, values[k])
    return (lower + upper) / 2
