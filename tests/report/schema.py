"""Holds results to docs/results.schema.json."""

import json

from jsonschema import Draft202012Validator

from tests.engine import ROOT

SCHEMA = json.loads((ROOT / "docs" / "results.schema.json").read_bytes())


def faults(content):
    errors = Draft202012Validator(SCHEMA).iter_errors(content)
    return [f"{error.json_path}: {error.message[:200]}" for error in errors]


def undeclared(content):
    """The schema lets later releases add keys, but has to declare those of this one."""
    return {path for path, declared in _keys(content, [SCHEMA], "") if not declared}


def unmet(contents):
    """The keys that the schema declares and none of these results has."""
    met = {
        id(s) for content in contents for _, found in _keys(content, [SCHEMA], "") for s in found
    }
    return [key for key, schema in _declared(SCHEMA) if id(schema) not in met]


def _declared(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", {}).items()
        schema = [inner for keyword, inner in schema.items() if keyword != "if"]
    for inner in schema if isinstance(schema, list) else ():
        yield from _declared(inner)


def _keys(value, schemas, path):
    """Each key, with the schemas that declare it."""
    parts = [part for schema in schemas for part in _applying(schema, value)]
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, [part["items"] for part in parts if "items" in part], path)
    elif isinstance(value, dict):
        for key, item in value.items():
            own = (p.get("properties", {}).get(key, p.get("additionalProperties")) for p in parts)
            yield f"{path}/{key}", (found := [schema for schema in own if schema])
            yield from _keys(item, found, f"{path}/{key}") if found else ()


def _applying(schema, value):
    yield schema
    inner = [*schema.get("allOf", ()), *schema.get("anyOf", ())]
    inner += [more for key, more in schema.get("dependentSchemas", {}).items() if key in value]
    if "$ref" in schema:
        inner.append(SCHEMA["$defs"][schema["$ref"].rpartition("/")[2]])
    if "if" in schema and Draft202012Validator(schema["if"]).is_valid(value):
        inner.append(schema["then"])
    for part in inner:
        yield from _applying(part, value)
