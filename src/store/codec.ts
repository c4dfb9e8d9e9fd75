// What is stored outlives the types that it is read into. A codec spells out the stored form, so that renaming a
// member of a type is a compile error in its codec, and not a change to everybody's data.

/** Turns a value into the JSON that is stored, and back. */
export interface Codec<Value> {
  encode(value: Value): unknown;
  /** It may take `stored` apart, or make it part of the value. */
  decode(stored: unknown): Value;
  /** For a member whose stored name is not its name in the type. */
  readonly storedName?: string;
}

/** For a value that is its own stored form, such as a text, a number or a list of those. */
export const AS_IS = {
  encode: (value: unknown): unknown => value,
  decode: (stored: unknown) => stored as never,
};

/** A codec for each member of a type, the optional ones too. */
export type Members<Value> = { readonly [Name in keyof Required<Value>]: Codec<NonNullable<Value[Name]>> };

type Json = Record<string, unknown>;
type Conversion = readonly [name: string, convert: (value: unknown) => unknown];

/** A member that has no conversion is copied, so none is ever lost. The order of the members is kept. */
function converted(from: Json, conversions: ReadonlyMap<string, Conversion>): Json {
  const to: Json = {};
  for (const name in from) {
    const value = from[name];
    if (value === undefined) continue;
    const conversion = conversions.get(name);
    if (conversion) to[conversion[0]] = value === null ? null : conversion[1](value);
    else to[name] = value;
  }
  return to;
}

/** Quicker than a copy, where no name changes. */
function convertInPlace(json: Json, conversions: readonly Conversion[]): Json {
  for (const [name, convert] of conversions) {
    const value = json[name];
    if (value !== undefined && value !== null) json[name] = convert(value);
  }
  return json;
}

/**
 * For an object. It costs nothing while every member is `AS_IS`.
 *
 * @example shape<Pet>({ name: AS_IS, toys: listOf(TOY), bornOn: storedAs('born') })
 */
export function shape<Value extends object>(members: Members<Value>): Codec<Value> {
  const encoders = new Map<string, Conversion>();
  const decoders = new Map<string, Conversion>();
  for (const [name, codec] of Object.entries<Codec<unknown>>(members)) {
    if (codec === AS_IS) continue;
    encoders.set(name, [codec.storedName ?? name, codec.encode]);
    decoders.set(codec.storedName ?? name, [name, codec.decode]);
  }
  if (encoders.size === 0) return AS_IS;
  const renames = [...encoders].some(([name, [storedName]]) => name !== storedName);
  const inPlace = [...decoders.values()];
  return {
    encode: (value) => converted(value as Json, encoders),
    decode: (stored) =>
      (renames ? converted(stored as Json, decoders) : convertInPlace(stored as Json, inPlace)) as Value,
  };
}

/** For a member that was renamed in its type. */
export function storedAs<Value>(storedName: string, codec: Codec<Value> = AS_IS): Codec<Value> {
  return { ...codec, storedName };
}

export function listOf<Value>(codec: Codec<Value>): Codec<readonly Value[]> {
  if (codec === AS_IS) return AS_IS;
  return {
    encode: (values) => values.map((value) => codec.encode(value)),
    decode: (stored) => (stored as unknown[]).map((value) => codec.decode(value)),
  };
}

/** Stores an object that has only the member `name` as that member alone, if that makes a list. Others go to `whole`. */
export function orJust<Value extends object, Name extends keyof Value>(
  name: Name,
  member: Codec<NonNullable<Value[Name]>>,
  whole: Codec<Value>,
): Codec<Value> {
  function hasOthers(value: Value): boolean {
    for (const other in value) if (other !== (name as string) && value[other] !== undefined) return true;
    return false;
  }
  return {
    encode(value) {
      const only = value[name];
      const short = only && !hasOthers(value) ? member.encode(only) : undefined;
      return Array.isArray(short) ? short : whole.encode(value);
    },
    decode(stored) {
      if (!Array.isArray(stored)) return whole.decode(stored);
      const value = {} as Value;
      value[name] = member.decode(stored);
      return value;
    },
  };
}

/** For a pair of which either half may be `null`. */
export function pairOf<Value>(codec: Codec<Value>): Codec<readonly [Value | null, Value | null]> {
  return {
    encode: (pair) => pair.map((value) => (value === null ? null : codec.encode(value))),
    decode(stored) {
      const [first, second] = stored as [unknown, unknown];
      return [first === null ? null : codec.decode(first), second === null ? null : codec.decode(second)];
    },
  };
}

/** The members of every variant of a union as one type, so that `shape` can spell them all out. */
type Flat<Union> = {
  readonly [Name in Union extends unknown ? keyof Union : never]?: Union extends unknown
    ? Name extends keyof Union
      ? Union[Name]
      : never
    : never;
};

/** `shape` for a union of objects. */
export function variants<Union extends object>(members: Members<Flat<Union>>): Codec<Union> {
  return shape<Flat<Union>>(members) as Codec<Union>;
}
