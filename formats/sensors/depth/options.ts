/** How a depth image becomes a cloud. */
export interface DepthOptions {
  /** Takes every n-th pixel of every n-th row. */
  stride?: number;
}
