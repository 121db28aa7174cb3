(A climb cut 10 mm deep and 0.33 mm wide. The speed and feed are assumed.)
G21 G90 T1 M6
S2000 M3
G0 X-10 Y24.67
G0 Z-10
G1 X20 F400
G1 X40
G1 X70
G0 Z5
M30
