"""Prints the seconds that FreeCAD's height map takes to cut a program of G1 lines, without reading or drawing."""

import importlib
import sys
import time

# Where Debian's freecad-python3 puts its modules.
sys.path.append("/usr/lib/freecad-python3/lib")
app, part, path, simulator = map(importlib.import_module, ["FreeCAD", "Part", "Path", "PathSimulator"])


def main(program: str, *numbers: str) -> None:
    x_mm, y_mm, z_mm, resolution_mm, diameter_mm, is_ball = map(float, numbers)
    radius_mm = diameter_mm / 2
    nose = app.Vector(0, 0, radius_mm * is_ball)
    tool = part.makeCylinder(radius_mm, 30, nose)
    if is_ball:
        tool = tool.fuse(part.makeSphere(radius_mm, nose)).Solids[0]
    stock = simulator.PathSim()
    stock.BeginSimulation(part.makeBox(x_mm, y_mm, z_mm, app.Vector(0, 0, -z_mm)), resolution_mm)
    stock.SetToolShape(tool, resolution_mm / 2)
    with open(program) as lines:
        moves = [path.Command(line.strip()) for line in list(lines)[1:]]
    place = app.Placement(app.Vector(0, 0, 2), app.Rotation())
    began_s = time.perf_counter()
    for move in moves:
        place = stock.ApplyCommand(place, move)
    print(time.perf_counter() - began_s)


if __name__ == "__main__":
    main(*sys.argv[1:])
