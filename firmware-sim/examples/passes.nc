(For the default scenario: a stable slot, one that chatters, and a round pocket)
G21 G90 G17 G54
T1 M6
S17000 M3
G0 X-8 Y10
G0 Z-0.8
G1 X58 F2550
G0 Z5
S12000
G0 X-8 Y25
G0 Z-2
G1 X58 F1800
G0 Z5
S17000
G0 X29 Y55
G1 Z0 F1500
G3 X29 Y55 Z-0.8 I-4 J0 (helical entry)
G3 X29 Y55 I-4 J0
G1 X33 F2550
G3 X33 Y55 I-8 J0
G0 Z5
M30
