"""Runs `oracle` on a Dask cluster: `python -m hanan.cluster verify|solve|table ...`.

A task is one `oracle --shard I/N`, in a process of its own. It writes a file in a folder that all machines
share, and the file gets its name only once it is whole. So a shard may be run twice, or be lost at any point,
and the merge still reads each case once. It has no Python API.
"""
