/** How Velodyne packets become a cloud. */
export interface VelodyneOptions {
  /** Overrides detection. */
  model?: "VLP-16" | "HDL-32E" | "VLP-32C" | "HDL-64E" | "VLS-128";
}
