UCLA pl 1.0
a 1200 0 : N
b -20 7 : FS /FIXED
