"""What the black-box tests share.

needs     skips for what this machine lacks
programs  running flop and other tools
mounts    running flopfs
shared    the corpus of real disks and the independent readers, beside the checkout
disks     new disks of every type, and judging an image
cli       small disks for the tests of flop, and watching it from outside
files     file operations, and what to expect of them
sectors   where things lie in an image
"""
