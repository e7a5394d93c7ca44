"""The JSON that each question asks for."""

from pydantic import BaseModel


class Chosen(BaseModel):
    rules: list[str]
    methods: list[str]


class Suspect(BaseModel):
    path: str
    line: int
    code: str
    reason: str


class Located(BaseModel):
    suspects: list[Suspect]


class Role(BaseModel):
    role: str
    expression: str


class Aligned(BaseModel):
    roles: list[Role]


class Filling(BaseModel):
    hole: int
    expression: str


class Edit(BaseModel):
    path: str
    old: str
    new: str


class Proposed(BaseModel):
    fillings: list[Filling]
    edits: list[Edit]
    settings: list[Role]
