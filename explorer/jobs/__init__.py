"""Background work: the one kind of job, and the pool that does it. It knows no model.

Locks are taken in this order, and none of them the other way round:

1. A combined job's ``lock``, and then that of a part. Tallies and readings run under these.
2. A job's ``_clock`` or the pool's lock. These guard a few assignments. No other lock is taken
   under them, and no science and no socket is ever touched.

A run itself holds no lock.
"""
