import { CapsuleGeometry, Mesh, MeshStandardMaterial, type Object3D, SkinnedMesh, Vector3 } from "three";

/** Whether any of the body's meshes follows one of the animated `joints`. */
export function hasMovingMesh(body: Object3D, joints: Object3D[]): boolean {
  let found = false;
  body.traverse((part) => (found ||= part instanceof SkinnedMesh));
  for (const joint of joints) joint.traverse((part) => (found ||= part instanceof Mesh));
  return found;
}

/** Puts a rod on each bone at or below `joints`, for a body of this `height`. */
export function drawBones(joints: Object3D[], height: number): void {
  const starts = new Set<Object3D>();
  for (const joint of joints) joint.traverse((part) => starts.add(part));
  const material = new MeshStandardMaterial({ color: "#e8e2d8", roughness: 0.6 });
  for (const start of starts) {
    const radius = ((0.018 * height) / start.getWorldScale(new Vector3()).length()) * Math.sqrt(3);
    for (const { position } of [...start.children]) {
      const length = position.length();
      if (length === 0) continue;
      const rod = new Mesh(new CapsuleGeometry(Math.min(radius, length / 3), length, 4, 10), material);
      rod.position.copy(position).multiplyScalar(0.5);
      rod.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), position.clone().normalize());
      start.add(rod);
    }
  }
}
