(A slot, and a rapid that is too low. The comments give the stock and the tool, as CAM systems write them.)
(stockMin:0mm, 0mm, -10mm)
(stockMax:60mm, 40mm, 0mm)
(T1 D=8. CR=0. - flat end mill)
G21 G90
T1 M6
S12000 M3
G0 X-10 Y10 Z5
G0 Z-2
G1 X70 F1200
G0 Z5
G0 X-10 Y30
G0 Z-0.5
G0 X70
G0 Z5
M30
