import sharp from 'sharp';
import { invalid } from '../../core/errors';

/** Twice the size at which it is shown. */
const SIZE = { width: 400, height: 88 };
const MAX_PIXELS = 16_000_000;
/** PNG, JPEG, GIF and WebP. Nothing else reaches a decoder, whatever the URL calls it. */
const SIGNATURES = /^(89504e47|ffd8ff|47494638|52494646.{8}57454250)/;

export function bytesOf(dataUrl: string): Buffer {
  return Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64');
}

/** Draws the image afresh as a small PNG, which leaves its metadata behind. */
export async function prepareLogo(dataUrl: string): Promise<string> {
  const bytes = bytesOf(dataUrl);
  const refusal = invalid({ logo: 'Must be a PNG, JPEG, WebP or GIF image of at most 16 megapixels' });
  if (!SIGNATURES.test(bytes.toString('hex', 0, 12))) throw refusal;
  const png = await sharp(bytes, { limitInputPixels: MAX_PIXELS })
    .rotate()
    .resize({ ...SIZE, fit: 'inside', withoutEnlargement: true })
    .png()
    .toBuffer()
    .catch(() => Promise.reject(refusal));
  return `data:image/png;base64,${png.toString('base64')}`;
}
