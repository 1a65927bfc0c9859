"""What the black-box tests share.

needs     skips for what this machine lacks
passes    what CI's several runs may skip and leave out
programs  running flop and other tools
mounts    running flopfs
shared    the corpus of real disks and the independent readers, beside the checkout
reading   what an image holds, by those readers or else by flop
disks     new disks of every type, and judging an image
cli       small disks for the tests of flop, and watching it from outside
files     file operations, and what to expect of them
narrow    looking at files as a 32-bit program does
machines  the real DOSes, and the disks that they judge
sectors   where things lie in an image
"""
