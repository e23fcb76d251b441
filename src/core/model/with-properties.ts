/**
 * The same as `{ ...base, ...more }`, for what every call makes or reads. Where that literal adds a property, V8 gives
 * each result a hidden class of its own, which is slow to make and slows down all the code that reads it.
 */
export const withProperties = <Base extends object, More extends object>(base: Base, more: More): Base & More =>
  Object.assign({}, base, more);
