"""Holds the stand-in, and whoever calls it, to GitHub's published OpenAPI descriptions."""

from functools import cache, reduce

from openapi_schema_validator import OAS30Validator, OAS31Validator, oas30_format_checker

from tests.support.github_standin import octokit

# Any operation can answer with these, though the description seldom lists them.
_UNLISTED_STATUSES = {401, 403, 404, 429, 500, 502, 503}

_FILLERS = {"string": "filler", "integer": 0, "number": 0, "boolean": False}
_FORMAT_FILLERS = {"date-time": "2020-01-01T00:00:00Z", "uri": "http://filler.invalid/"}


class Schema:
    def __init__(self, description, schema):
        self._description = description
        self._schema = schema

    def problems(self, value):
        kind = OAS30Validator if self._description["openapi"].startswith("3.0") else OAS31Validator
        rooted = {**self._schema, "components": self._description["components"]}
        errors = kind(rooted, format_checker=oas30_format_checker).iter_errors(value)
        return [f"{error.json_path}: {error.message[:200]}" for error in errors]

    def undeclared(self, value):
        """A schema allows any other key, so a misspelt optional one would pass unseen."""
        declared = _resolve(self._description, self._schema).get("properties", {})
        return [f"undeclared property {name}" for name in value if name not in declared]

    def completed(self, value):
        """`value` with a filler for each required field that it lacks. A repository alone has some seventy."""
        return self._complete(self._schema, value)

    def _complete(self, schema, value):
        schema = _resolve(self._description, schema)
        if isinstance(value, list):
            return [self._complete(schema.get("items", {}), item) for item in value]
        if not isinstance(value, dict):
            return value
        if discriminator := schema.get("discriminator"):
            return self._complete({"$ref": discriminator["mapping"][value[discriminator["propertyName"]]]}, value)
        if parts := schema.get("allOf") or schema.get("anyOf", [])[:1] or schema.get("oneOf", [])[:1]:
            value = reduce(lambda filled, part: self._complete(part, filled), parts, value)
        properties = schema.get("properties", {})
        fillers = {name: self._filler(properties.get(name, {})) for name in schema.get("required", [])}
        return fillers | {name: self._complete(properties.get(name, {}), item) for name, item in value.items()}

    def _filler(self, schema):
        schema = _resolve(self._description, schema)
        if choices := schema.get("oneOf") or schema.get("anyOf") or schema.get("allOf"):
            return self._filler(choices[0])
        types = schema.get("type", "string")
        types = [types] if isinstance(types, str) else types
        if "enum" in schema:
            return schema["enum"][0]
        if schema.get("nullable") or "null" in types:
            return None
        if types[0] in ("object", "array"):
            return self._complete(schema, {} if types[0] == "object" else [])
        return _FORMAT_FILLERS.get(schema.get("format"), _FILLERS[types[0]])


class Operation:
    def __init__(self, method, path, definition):
        self.id = definition["operationId"]
        self.method = method.upper()
        self.path = path
        self._definition = definition
        self._description = octokit.rest_description()

    @property
    def success_status(self):
        return int(min(self._definition["responses"]))

    def request_problems(self, path_values, query, body):
        parameters = [_resolve(self._description, each) for each in self._definition.get("parameters", [])]
        schemas = {each["name"]: _resolve(self._description, each["schema"]) for each in parameters}
        problems = [f"undeclared parameter {name}" for name in query if name not in schemas]
        for name, text in {**path_values, **query}.items():
            schema = schemas.get(name, {})
            value = int(text) if schema.get("type") == "integer" and text.isdigit() else text
            problems += [f"{name} {problem}" for problem in Schema(self._description, schema).problems(value)]
        declared_body = self._definition.get("requestBody")
        if declared_body is None:
            return problems + (["a body, where none is declared"] if body else [])
        if body is None:
            return problems + (["no body"] if declared_body.get("required") else [])
        schema = self._json_schema(declared_body)
        return problems + (schema.problems(body) or schema.undeclared(body))

    def reply_schema(self, status):
        """None when GitHub never gives that status here."""
        if declared := self._definition["responses"].get(str(status)):
            return self._json_schema(declared)
        if status in _UNLISTED_STATUSES:
            return named_schema("basic-error")
        return None

    def _json_schema(self, holder):
        content = _resolve(self._description, holder).get("content", {})
        return Schema(self._description, content.get("application/json", {}).get("schema", {}))


@cache
def operation(operation_id):
    for path, methods in octokit.rest_description()["paths"].items():
        for method, definition in methods.items():
            if definition["operationId"] == operation_id:
                return Operation(method, path, definition)
    raise LookupError(f"GitHub has no operation {operation_id}")


def named_schema(name):
    return Schema(octokit.rest_description(), {"$ref": f"#/components/schemas/{name}"})


def webhook_schema(event, action):
    description = octokit.webhook_description()
    body = description["webhooks"][f"{event}-{action}".replace("_", "-")]["post"]["requestBody"]
    return Schema(description, body["content"]["application/json"]["schema"])


def _resolve(description, node):
    while "$ref" in node:
        section, name = node["$ref"].removeprefix("#/components/").split("/")
        node = description["components"][section][name]
    return node
