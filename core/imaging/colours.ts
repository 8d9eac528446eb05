// Perceptually uniform colour maps, as evenly spaced samples of Matplotlib's. Viridis is by van der Walt and Smith, and
// twilight, which is cyclic, by Bechtold.

export const COLOUR_MAPS = {
  viridis: ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"],
  twilight: ["#e2d9e2", "#95b5c7", "#6276ba", "#592a8f", "#2f1436", "#741e4f", "#b25652", "#cca389", "#e2d9e2"],
};

/** It contrasts with both colour maps. */
export const FLAG_COLOUR = "#ff2d2d";

export const channelsOf = (colour: string): number[] => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** Red, green, blue and opacity for each value. NaN is clear. */
export function coloured(
  values: ArrayLike<number>,
  [least, most]: readonly number[],
  colours: readonly string[],
): Uint8ClampedArray<ArrayBuffer> {
  const stops = colours.map(channelsOf);
  const bytes = new Uint8ClampedArray(4 * values.length);
  for (let i = 0; i < values.length; i++) {
    const place = Math.max(0, Math.min(1, (values[i] - least) / (most - least))) * (stops.length - 1);
    if (Number.isNaN(place)) continue;
    const below = Math.min(Math.floor(place), stops.length - 2);
    for (let channel = 0; channel < 3; channel++)
      bytes[4 * i + channel] =
        stops[below][channel] + (place - below) * (stops[below + 1][channel] - stops[below][channel]);
    bytes[4 * i + 3] = 255;
  }
  return bytes;
}
