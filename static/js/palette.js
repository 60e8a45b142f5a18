/** Colours that stay apart in grey print and under colour blindness. */

export const PASS = "#0b5fa5";
export const FAIL = "#a32c06";
export const NEUTRAL = "#566470";
export const SERIES = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9"];

/** From quiet to loud, ever darker. */
export const LEVEL_COLOURS = [
  "#fcfde6", "#fbf1b4", "#fbd989", "#f9b868", "#f3925a", "#e26c5b", "#c44e68", "#9b3a72", "#6e2b6f", "#412060",
];
