/** Whether two values would be stored alike. The order of their members counts. */
export const isSameJson = (a: unknown, b: unknown) => a === b || JSON.stringify(a) === JSON.stringify(b);
