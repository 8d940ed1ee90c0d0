// Finds what a program that was written against one OpenAPI document would miss in a later one.

interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: string[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  allOf?: Schema[];
  oneOf?: Schema[];
}

interface Body {
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  parameters?: { name: string; in: string; required?: boolean; schema?: Schema }[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

/** One line for each thing that may be in a request or a reply, and each that must be. */
function facts(document: OpenApi): Set<string> {
  const all = new Set<string>();
  const walk = (place: string, schema: Schema = {}): void => {
    if (schema.$ref) return walk(place, document.components.schemas[schema.$ref.split("/").pop() ?? ""]);
    all.add(`${place} exists`);
    for (const type of [schema.type ?? []].flat()) all.add(`${place} can be ${type}`);
    for (const value of schema.enum ?? []) all.add(`${place} takes ${value}`);
    for (const name of schema.required ?? []) all.add(`${place}.${name} is required`);
    for (const [name, inner] of Object.entries(schema.properties ?? {})) walk(`${place}.${name}`, inner);
    for (const inner of [...(schema.allOf ?? []), ...(schema.oneOf ?? [])]) walk(place, inner);
    if (schema.items) walk(`${place}[]`, schema.items);
  };
  const walkBody = (place: string, body?: Body) => {
    for (const [type, { schema }] of Object.entries(body?.content ?? {})) walk(`${place} ${type}`, schema);
  };
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(operations)) {
      const route = `${method.toUpperCase()} ${path}`;
      for (const { name, in: where, required, schema } of parameters) {
        all.add(`${route} request ${where} exists`);
        walk(`${route} request ${where}.${name}`, schema);
        if (required) all.add(`${route} request ${where}.${name} is required`);
      }
      walkBody(`${route} request`, requestBody);
      for (const [status, body] of Object.entries(responses)) {
        all.add(`${route} reply ${status} exists`);
        walkBody(`${route} reply ${status}`, body);
      }
    }
  }
  return all;
}

export function breaks(released: OpenApi, current: OpenApi): string[] {
  const [then, now] = [facts(released), facts(current)];
  const isDemand = (fact: string) => / request .* is required$/.test(fact);
  const gone = [...then].filter((fact) => !now.has(fact) && !isDemand(fact));
  const added = [...now].filter((fact) => !then.has(fact));
  // What is new matters only inside what was there before.
  const demanded = added.filter((fact) => isDemand(fact) && then.has(fact.replace(/\.[^.]*$/, " exists")));
  const loosened = added.filter(
    (fact) => / reply .* can be /.test(fact) && then.has(fact.replace(/can be .*/, "exists")),
  );
  return [
    ...gone.map((fact) => `no longer: ${fact}`),
    ...[...demanded, ...loosened].map((fact) => `now: ${fact}`),
  ];
}
