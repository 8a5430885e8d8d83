import type { Cloud } from "../../cloud.js";
import { fail } from "../../errors.js";
import { checkCount, checkPositive } from "../arguments.js";
import { type Positions, positionsOf, type Vector3 } from "../positions.js";

/** A cube of an octree that holds points. */
export interface OctreeNode {
  /** 0 for the root. */
  readonly depth: number;
  /** The corner that belongs to the cube; the faces at `max` belong to its neighbours. */
  readonly min: Vector3;
  readonly max: Vector3;
  /** Whether it is one voxel. */
  readonly isVoxel: boolean;
  /** The indices of its points in the cloud, ascending. */
  indices(): Uint32Array;
}

/** A cube, in whole voxels. It is split into its eighths only when they are first asked for. */
interface Cube {
  readonly corner: Vector3;
  readonly depth: number;
  /** Indices into the positions, until it is split. */
  members: number[];
  children?: (Cube | undefined)[];
}

/** Sorts a cloud's finite points into voxels, which start at multiples of their size. */
export function createOctree(cloud: Cloud, voxelSize: number): Octree {
  return new Octree(cloud, voxelSize);
}

/** A cloud's finite points, by the voxel that they lie in. */
export class Octree {
  readonly voxelSize: number;
  /** The depth of the voxels. */
  readonly depth: number;
  readonly #positions: Positions;
  #root: Cube | undefined;

  constructor(cloud: Cloud, voxelSize: number) {
    checkPositive("the voxel size", voxelSize);
    this.voxelSize = voxelSize;
    this.#positions = positionsOf(cloud);
    const { count, xyz } = this.#positions;
    const [least, most] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
    for (let i = 0; i < xyz.length; i++) {
      const cell = Math.floor(xyz[i] / voxelSize);
      if (!(Math.abs(cell) < 2 ** 50))
        fail("out-of-range", `voxels of ${voxelSize} are too small for the coordinate ${xyz[i]}`);
      least[i % 3] = Math.min(least[i % 3], cell);
      most[i % 3] = Math.max(most[i % 3], cell);
    }
    this.depth = 0;
    while (most.some((cell, axis) => cell - least[axis] >= 2 ** this.depth)) this.depth++;
    const members = Array.from({ length: count }, (_, i) => i);
    if (count > 0) this.#root = { corner: [least[0], least[1], least[2]], depth: 0, members };
  }

  /** Whether the voxel at a point holds any. Outside the tree, none does. */
  isOccupied(point: Vector3): boolean {
    return this.#pathTo(point) !== undefined;
  }

  /** The indices of the points in the voxel at a point. */
  pointsAt(point: Vector3): Uint32Array {
    return this.#indicesIn(this.#pathTo(point)?.at(-1));
  }

  /** Takes the voxel at a point out of the tree, and says whether there was one. */
  deleteVoxel(point: Vector3): boolean {
    const path = this.#pathTo(point);
    if (!path) return false;
    for (let level = path.length - 1; level > 0; level--) {
      const siblings = this.#childrenOf(path[level - 1]);
      siblings[siblings.indexOf(path[level])] = undefined;
      if (siblings.some(Boolean)) return true;
    }
    this.#root = undefined;
    return true;
  }

  /** The mean of the points in each voxel, in the order of `leaves`. */
  voxelCentroids(): Vector3[] {
    const { xyz } = this.#positions;
    const voxels = [...this.#walk(this.#root, this.depth)].filter((cube) => cube.depth === this.depth);
    return voxels.map(({ members }) => {
      const mean = (axis: number): number => {
        const origin = xyz[3 * members[0] + axis];
        return origin + members.reduce((sum, i) => sum + (xyz[3 * i + axis] - origin), 0) / members.length;
      };
      return [mean(0), mean(1), mean(2)];
    });
  }

  /** Each node before its children, down to `maxDepth`. */
  *depthFirst(maxDepth = this.depth): IterableIterator<OctreeNode> {
    for (const cube of this.#walk(this.#root, this.#limit(maxDepth))) yield this.#nodeOf(cube);
  }

  /** The nodes of each depth in turn, down to `maxDepth`. */
  *breadthFirst(maxDepth = this.depth): IterableIterator<OctreeNode> {
    const limit = this.#limit(maxDepth);
    const queue = this.#root ? [this.#root] : [];
    for (const cube of queue) {
      yield this.#nodeOf(cube);
      if (cube.depth < limit) queue.push(...this.#childrenOf(cube).filter((child) => child !== undefined));
    }
  }

  /** The voxels or, with a `maxDepth` above them, the nodes of that depth. */
  *leaves(maxDepth = this.depth): IterableIterator<OctreeNode> {
    const limit = this.#limit(maxDepth);
    for (const cube of this.#walk(this.#root, limit)) if (cube.depth === limit) yield this.#nodeOf(cube);
  }

  #limit(maxDepth: number): number {
    checkCount("the depth", Math.min(maxDepth, this.depth), 0);
    return Math.min(maxDepth, this.depth);
  }

  *#walk(top: Cube | undefined, limit: number): Generator<Cube> {
    const stack = top ? [top] : [];
    for (let cube = stack.pop(); cube; cube = stack.pop()) {
      yield cube;
      if (cube.depth < limit) for (const child of this.#childrenOf(cube).toReversed()) if (child) stack.push(child);
    }
  }

  #widthOf(cube: Cube): number {
    return 2 ** (this.depth - cube.depth);
  }

  // x is the highest bit of an eighth's number, as in PCL.
  #eighthOf({ corner }: Cube, half: number, coordinates: ArrayLike<number>, at: number): number {
    let eighth = 0;
    for (let axis = 0; axis < 3; axis++) {
      eighth = 2 * eighth + Number(Math.floor(coordinates[at + axis] / this.voxelSize) >= corner[axis] + half);
    }
    return eighth;
  }

  #childrenOf(cube: Cube): (Cube | undefined)[] {
    if (cube.children) return cube.children;
    const children: (Cube | undefined)[] = Array(8).fill(undefined);
    const half = this.#widthOf(cube) / 2;
    const [x, y, z] = cube.corner;
    for (const member of cube.members) {
      const eighth = this.#eighthOf(cube, half, this.#positions.xyz, 3 * member);
      children[eighth] ??= {
        corner: [x + half * (eighth >> 2), y + half * ((eighth >> 1) & 1), z + half * (eighth & 1)],
        depth: cube.depth + 1,
        members: [],
      };
      children[eighth].members.push(member);
    }
    [cube.children, cube.members] = [children, []];
    return children;
  }

  // From the root down to the point's voxel, if that is occupied.
  #pathTo(point: Vector3): Cube[] | undefined {
    const root = this.#root;
    const isInside = root?.corner.every((least, axis) => {
      const cell = Math.floor(point[axis] / this.voxelSize);
      return cell >= least && cell < least + this.#widthOf(root);
    });
    const path: Cube[] = [];
    for (let cube = isInside ? root : undefined; cube; ) {
      path.push(cube);
      if (cube.depth === this.depth) return path;
      cube = this.#childrenOf(cube)[this.#eighthOf(cube, this.#widthOf(cube) / 2, point, 0)];
    }
    return undefined;
  }

  #indicesIn(top: Cube | undefined): Uint32Array {
    const membersOf = (cube: Cube | undefined): number[] => cube?.children?.flatMap(membersOf) ?? cube?.members ?? [];
    return Uint32Array.from(membersOf(top), (member) => this.#positions.indices[member]).sort();
  }

  #nodeOf(cube: Cube): OctreeNode {
    const [x, y, z] = cube.corner;
    const corner = (shift: number): Vector3 => [
      (x + shift) * this.voxelSize,
      (y + shift) * this.voxelSize,
      (z + shift) * this.voxelSize,
    ];
    const { depth } = cube;
    return {
      depth,
      min: corner(0),
      max: corner(this.#widthOf(cube)),
      isVoxel: depth === this.depth,
      indices: () => this.#indicesIn(cube),
    };
  }
}
