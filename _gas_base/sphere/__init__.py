"""The sphere decoder: it finds, or lists, the frames that lie closest to what was received.

A frame is a codeword and a real amplitude on each axis (`system`). Under each codeword, the metric
‖r − H x‖² is written as a floor plus one non-negative term for each axis (`trees`). A partial frame
whose terms already pass a radius then cannot lead to a frame inside it, so a depth-first walk may
drop it (`depth_first_kernel`). The radius starts just above the least floor, and grows until the
sphere holds enough frames (`search`). A frame that is known already speeds that up (`improvement`).

A node is a partial frame that lies inside the sphere. It counts again in each sphere that holds it.

All modules but `system` load numba, so callers import them only when a search begins.
"""
