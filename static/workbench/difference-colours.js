/** Quieter is blue and louder is brown; the signed numbers on the lines tell them apart in grey print. */
export const DIFFERENCE_COLOURS = ["#08407a", "#2166ac", "#5a9bcb", "#b5d4e9", "#ffffff", "#fddfae", "#f5a957", "#cf6f0e", "#7f3b08"];

export const signed = (number) => (number > 0 ? `+${number}` : String(number).replace("-", "−"));
