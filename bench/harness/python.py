"""Times Open3D (read, write) and rosbag (clouds, record, recordImu): python.py TASK INPUT OUTPUT ENCODING RUNS SECONDS

Prints a line of JSON: each run's milliseconds, the warm-up first, and what the task's check needs.
A task sets itself up, then returns what to time and a function that reports on the last result.
"""

import hashlib
import json
import sys
import time
from pathlib import Path

# As in scene.js and recording.js.
FIELDS = [("x", "<f4"), ("y", "<f4"), ("z", "<f4"), ("intensity", "<f4"), ("ring", "<u2")]
POINT_STEP = 18
FRAMES = 200
TOPIC = "/points"


def read(source, output, _encoding):
    import open3d

    def dump_columns(cloud):
        columns = dict(zip("xyz", cloud.point["positions"].numpy().T))
        columns.update({name: cloud.point[name].numpy() for name in ("intensity", "ring") if name in cloud.point})
        for name, values in columns.items():
            values.astype("<f4").tofile(f"{output}.{name}")

    # The tensor API is the one that keeps float32 and fields other than colours and normals.
    return lambda: open3d.t.io.read_point_cloud(source), dump_columns


def write(source, output, encoding):
    import numpy
    import open3d

    points = numpy.fromfile(source, dtype=FIELDS)
    cloud = open3d.t.geometry.PointCloud()
    for attribute, names in {"positions": "xyz", "intensity": ["intensity"], "ring": ["ring"]}.items():
        cloud.point[attribute] = open3d.core.Tensor(numpy.column_stack([points[name] for name in names]))

    def run():
        options = {"write_ascii": encoding == "ascii", "compressed": encoding == "binary_compressed"}
        if not open3d.t.io.write_point_cloud(output, cloud, **options):
            raise RuntimeError("Open3D did not write the file")

    return run, lambda _: None


def clouds(source, _output, _encoding):
    import rosbag

    def each_cloud():
        with rosbag.Bag(source) as bag:
            for _topic, message, _time in bag.read_messages(topics=[TOPIC]):
                yield message.data

    def hash_clouds(count):
        digest = hashlib.sha1()
        for data in each_cloud():
            digest.update(data)
        return {"clouds": count, "sha1": digest.hexdigest()}

    return lambda: sum(1 for _ in each_cloud()), hash_clouds


def record(source, output, compression):
    import genpy
    import rosbag
    from sensor_msgs.msg import PointCloud2, PointField

    datatypes = {"<f4": PointField.FLOAT32, "<u2": PointField.UINT16}
    fields = [PointField(name, 4 * i, datatypes[kind], 1) for i, (name, kind) in enumerate(FIELDS)]
    frame_bytes = Path(source).stat().st_size // FRAMES

    def run():
        with open(source, "rb") as scene, rosbag.Bag(output, "w", compression=compression) as bag:
            for frame in range(FRAMES):
                message = PointCloud2(
                    height=1,
                    width=frame_bytes // POINT_STEP,
                    fields=fields,
                    point_step=POINT_STEP,
                    row_step=frame_bytes,
                    data=scene.read(frame_bytes),
                    is_dense=True,
                )
                message.header.frame_id = "lidar"
                message.header.stamp = genpy.Time(1_700_000_000, frame * 100_000_000)
                bag.write(TOPIC, message, message.header.stamp)

    return run, lambda _: None


def record_imu(source, output, compression):
    """The messages of imu.js."""
    import genpy
    import numpy
    import rosbag
    from geometry_msgs.msg import Quaternion, Vector3
    from sensor_msgs.msg import Imu
    from std_msgs.msg import Header

    def run():
        with rosbag.Bag(output, "w", compression=compression) as bag:
            for i, x in enumerate(numpy.fromfile(source, dtype=FIELDS)["x"].tolist()):
                n = [x + k for k in range(37)]
                header = Header(i, genpy.Time(1_700_000_000, i * 5_000_000), "imu_link")
                parts = Quaternion(*n[:4]), n[4:13], Vector3(*n[13:16]), n[16:25], Vector3(*n[25:28]), n[28:]
                bag.write("/imu", Imu(header, *parts), header.stamp)

    return run, lambda _: None


def main(task, source, output, encoding, runs, seconds):
    tasks = {"read": read, "write": write, "clouds": clouds, "record": record, "recordImu": record_imu}
    run, report = tasks[task](source, output, encoding)
    ms = []
    deadline = time.perf_counter() + float(seconds)
    while not ms or (len(ms) <= int(runs) and time.perf_counter() < deadline):
        Path(output).unlink(missing_ok=True)
        result = None  # Frees the last run's cloud outside the timing.
        start = time.perf_counter()
        result = run()
        ms.append((time.perf_counter() - start) * 1000)
    print(json.dumps({"ms": ms, **(report(result) or {})}))


if __name__ == "__main__":
    main(*sys.argv[1:])
