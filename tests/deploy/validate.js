// Checks the manifests on standard input against the schemas of Kubernetes and KEDA.
import { readFileSync } from 'node:fs';
import { ajv } from '@kubernetes-models/validate';
import { parseAllDocuments } from 'yaml';

// The schemas allow any further member, so a misspelt one needs a check of its own.
function checkNames(value, schema, path) {
  if (schema.$ref) return checkNames(value, ajv.getSchema(schema.$ref).schema, path);
  schema.oneOf?.filter((part) => part.$ref).forEach((part) => checkNames(value, part, path));
  if (schema.items) value.forEach((item, i) => checkNames(item, schema.items, `${path}[${i}]`));
  for (const name of schema.properties ? Object.keys(value) : []) {
    if (!schema.properties[name]) throw new Error(`${path}.${name} is not in the schema`);
    checkNames(value[name], schema.properties[name], `${path}.${name}`);
  }
}

async function validate(manifest) {
  const { apiVersion, kind } = manifest;
  const models = apiVersion.startsWith('keda.sh') ? '@kubernetes-models/keda' : 'kubernetes-models';
  new (await import(`${models}/${apiVersion}/${kind}`))[kind](manifest).validate();
  const { schema } = Object.values(ajv.schemas).find(({ schema: { properties } }) =>
    properties?.kind?.enum?.includes(kind) && properties.apiVersion.enum.includes(apiVersion));
  checkNames(manifest, schema, kind);
}

const manifests = parseAllDocuments(readFileSync(0, 'utf8')).map((document) => document.toJS());
if (manifests.length === 0) throw new Error('there are no manifests on standard input');
for (const manifest of manifests) await validate(manifest);
console.log(`${manifests.length} manifests are valid`);
