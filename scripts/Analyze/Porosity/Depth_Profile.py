#!Python
from fiji_porosity.imagej import run_script

run_script("Depth Profile")
