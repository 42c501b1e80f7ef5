from ..deep import DEEP

SHIFT = DEEP
