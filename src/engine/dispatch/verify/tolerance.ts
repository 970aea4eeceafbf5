/** A limit counts as held within these, which are below what a meter on the feeder resolves. */
export const TOLERANCE_KW = 0.099;
export const TOLERANCE_PU = 0.99e-4;
