"""The parts of GitHub's payloads that AuthFix reads."""

from pydantic import AwareDatetime, BaseModel, Field


class Label(BaseModel):
    name: str


class Account(BaseModel):
    login: str
    type: str = "User"


class Issue(BaseModel):
    number: int
    labels: list[Label] = []
    created_at: AwareDatetime
    updated_at: AwareDatetime
    pull_request: dict[str, object] | None = None


class Repository(BaseModel):
    id: int
    full_name: str = Field(pattern=r"^[\w.-]+/[\w.-]+$")


class Installation(BaseModel):
    id: int


class Event(BaseModel):
    action: str
    sender: Account
    installation: Installation | None = None  # absent when the hook is not an App's


class RepositoryEvent(Event):
    repository: Repository


class IssuesEvent(RepositoryEvent):
    issue: Issue
    label: Label | None = None


class Comment(BaseModel):
    id: int
    body: str
    created_at: AwareDatetime


class CommentEvent(RepositoryEvent):
    issue: Issue
    comment: Comment


class Rule(BaseModel):
    id: str | None = None
    description: str | None = None
    tags: list[str] | None = None


class Tool(BaseModel):
    name: str | None = None


class Location(BaseModel):
    path: str = ""
    start_line: int = 1


class Message(BaseModel):
    text: str = ""


class Instance(BaseModel):
    ref: str = ""
    state: str | None = None
    location: Location = Location()
    message: Message = Message()


class Alert(BaseModel):
    number: int
    html_url: str = ""
    state: str | None = None  # on the default branch, but a dismissal holds for every branch
    rule: Rule
    tool: Tool | None = None
    most_recent_instance: Instance | None = None


class AlertEvent(RepositoryEvent):
    alert: Alert


class Build(BaseModel):
    id: int
    head_branch: str | None = None
    head_sha: str = Field(pattern=r"^[0-9a-f]+$")
    conclusion: str | None = None


class CheckSuiteEvent(RepositoryEvent):
    check_suite: Build


class InstallationEvent(Event):
    repositories: list[Repository] = []
    repositories_added: list[Repository] = []
