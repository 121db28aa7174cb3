// Numbers as text. Null and NaN are unknown.

/** @typedef {number | null | undefined} Amount */

const FORMATS = [0, 1, 2, 3, 4].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

/**
 * @param {Amount} value
 * @returns {value is number}
 */
export const known = (value) => Number.isFinite(value);

/** @param {Amount} value */
export function number(value, digits = 0, unit = "") {
  return known(value) ? `${FORMATS[digits].format(value)} ${unit}`.trim() : "unknown";
}

/** @param {Amount} mm */
export const length = (mm) => (known(mm) && mm >= 10_000 ? number(mm / 1000, 1, "m") : number(mm, 0, "mm"));

/** @param {Amount} share */
export const percent = (share) => number(known(share) ? 100 * share : null, 0, "%");

/** @param {Amount} mm3 */
export function volume(mm3) {
  return known(mm3) && mm3 >= 1000 ? number(mm3 / 1000, 1, "cm³") : number(mm3, mm3 && mm3 < 1 ? 3 : 1, "mm³");
}

/** @param {Amount} seconds */
export function duration(seconds) {
  if (!known(seconds) || seconds < 59.95) return number(seconds, seconds && seconds < 1 ? 3 : 1, "s");
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => number(count, 0, count === 1 ? noun : `${noun}s`);
