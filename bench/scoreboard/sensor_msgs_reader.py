"""Reads each ROS 1 PointCloud2 with sensor_msgs.point_cloud2, and leaves what it found in FILE.json."""

import json
import struct
import sys

from sensor_msgs import point_cloud2
from sensor_msgs.msg import PointCloud2

TYPES = "int8 uint8 int16 uint16 int32 uint32 float32 float64".split()
CODES = "bBhHiIfd"


def read(path):
    with open(path, "rb") as file:
        message = PointCloud2().deserialize(file.read())
    # Only read_points_list names its values, and it has no room for arrays.
    has_arrays = any(field.count > 1 for field in message.fields)
    points = list((point_cloud2.read_points if has_arrays else point_cloud2.read_points_list)(message))
    columns, at = {}, 0
    for field in message.fields:
        values = [value for point in points for value in point[at : at + field.count]]
        data = struct.pack(f"<{len(values)}{CODES[field.datatype - 1]}", *values)
        columns[field.name] = {"type": TYPES[field.datatype - 1], "count": field.count, "hex": data.hex()}
        at += field.count
    return {"columns": columns, "height": message.height}


for path in sys.argv[1:]:
    try:
        result = read(path)
    except Exception as error:
        result = {"error": repr(error)}
    with open(path + ".json", "w") as file:
        json.dump(result, file)
