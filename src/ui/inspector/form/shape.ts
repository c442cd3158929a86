import { z } from 'zod';

/** As much of a JSON Schema as a form needs. */
export interface Shape {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly string[];
  readonly anyOf?: readonly Shape[];
  readonly items?: Shape;
  readonly properties?: Readonly<Record<string, Shape>>;
  readonly additionalProperties?: Shape | boolean;
  readonly required?: readonly string[];
}

export const shapeOf = (schema: z.ZodType) => z.toJSONSchema(schema, { io: 'input' }) as Shape;

const typesOf = (shape: Shape): string[] => shape.anyOf?.flatMap(typesOf) ?? [shape.type ?? 'any'].flat();

export type ControlKind = 'choice' | 'flag' | 'text' | 'names' | 'group' | 'list' | 'map';

export function controlFor(shape: Shape): ControlKind {
  const types = typesOf(shape);
  if (shape.enum) return 'choice';
  if (shape.type === 'boolean') return 'flag';
  if (shape.properties) return 'group';
  if (shape.type === 'object') return 'map';
  if (shape.items?.properties) return 'list';
  return types.includes('array') ? 'names' : 'text';
}

export const printValue = (value: unknown) =>
  typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');

/** Typed text as the value that the shape wants. A number that would lose a digit stays text. */
export function readValue(text: string, shape: Shape, readYaml: (text: string) => unknown): unknown {
  const takes = (...types: string[]) => typesOf(shape).some((type) => type === 'any' || types.includes(type));
  if (text === '') return undefined;
  if (takes('number', 'integer') && String(Number(text)) === text && /\d/.test(text)) return Number(text);
  if (takes('boolean') && /^(true|false)$/.test(text)) return text === 'true';
  return takes('object') && /^[[{]/.test(text) ? readYaml(text) : text;
}

/** What a new entry starts as: its required parts, empty. */
export function blankOf(shape: Shape): unknown {
  if (shape.enum) return shape.enum[0];
  if (shape.type === 'array') return [];
  if (shape.type !== 'object') return '';
  return Object.fromEntries((shape.required ?? []).map((key) => [key, blankOf(shape.properties?.[key] ?? {})]));
}
