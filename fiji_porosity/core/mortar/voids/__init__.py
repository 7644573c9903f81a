"""Dark bodies that are not capillary pores.

The numbers here were set by trial on the painted voids and cracks of tests/core/mortar, and on real
pastes that have none. No real bubble was at hand.
"""
