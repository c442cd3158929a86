// Browsers give an empty picture past about these sizes.
const LONGEST_SIDE = 16_000;
const MOST_PIXELS = 64_000_000;

/** At twice its size where that fits, so that text stays sharp. */
export async function svgToPng(svg: string, { width, height }: { width: number; height: number }): Promise<Blob> {
  const scale = Math.min(2, LONGEST_SIDE / Math.max(width, height), Math.sqrt(MOST_PIXELS / (width * height)));
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: 'image/png' });
}
