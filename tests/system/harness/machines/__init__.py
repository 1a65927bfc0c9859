"""The real DOSes, which run on the emulated machines in ../shared/machines.

dos                  what a DOS must tell the tests: how to boot it, its commands, and how its listing looks
apple, atari, trs80  one small class for each DOS
model                what a disk should hold, and the two who change it: flopfs and the DOS
matrix               which disks are given to which DOS

To add a DOS, derive a class from Dos, and give it rows in the three tables of matrix.py.
"""
