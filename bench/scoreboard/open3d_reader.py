"""Reads each file with Open3D's tensor API, and leaves what it found in FILE.json and what it said in FILE.log."""

import json
import os
import sys

import open3d as o3d


def read(path):
    cloud = o3d.t.io.read_point_cloud(path)
    arrays = {name: tensor.numpy() for name, tensor in cloud.point.items()}
    return {name: {"type": a.dtype.name, "size": a.shape[1], "hex": a.tobytes().hex()} for name, a in arrays.items()}


for path in sys.argv[1:]:
    # A process for each file, so that a crash is one verdict. Forking saves importing Open3D again.
    if os.fork() == 0:
        log = os.open(path + ".log", os.O_WRONLY | os.O_CREAT)
        os.dup2(log, 1)
        os.dup2(log, 2)
        try:
            result = {"attributes": read(path)}
        except Exception as error:
            result = {"error": str(error)}
        with open(path + ".json", "w") as file:
            json.dump(result, file)
        os._exit(0)
    os.wait()
