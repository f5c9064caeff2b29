// What `Date` takes and refuses on every engine.

const DAY = /(?:\d{4}|\+\d{6}|-(?!0{6})\d{6})(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?/.source;
const TIME = /(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?|24:00(?::00(?:\.0{1,9})?)?/.source;

/** Its groups are the `T` and the zone. */
export const ISO_DATE = new RegExp(`^${DAY}(?:(T)(?:${TIME})(Z|[+-](?:[01]\\d|2[0-3]):[0-5]\\d)?)?$`);
export const MAX_ISO_LENGTH = 40;
export const NO_CLOCK = 'a module has no clock; use ctx.block.time';
