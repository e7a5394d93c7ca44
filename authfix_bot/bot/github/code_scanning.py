"""Turns a code scanning alert into a report."""

from github.Repository import Repository

from authfix_bot.bot.analysis.task import BugReport
from authfix_bot.bot.github.events import Alert, Instance
from authfix_bot.scanners import categories_for


def may_concern_us(alert: Alert) -> bool:
    """A delivery may lack the rule's tags and the place, which the job then asks for."""
    path = alert.most_recent_instance.location.path if alert.most_recent_instance else ""
    return (not path or path.endswith(".java")) and (alert.rule.tags is None or _rules_for(alert) is not None)


def alert_report(repository: Repository, number: int, branch: str) -> BugReport | None:
    """None unless the alert is open on the branch, in Java, and about something that we have rules for."""
    url, ref = f"{repository.url}/code-scanning/alerts/{number}", f"refs/heads/{branch}"
    alert = Alert.model_validate(repository.requester.requestJsonAndCheck("GET", url)[1])
    rules = _rules_for(alert)
    if rules is None or alert.state == "dismissed":  # its instances stay open
        return None
    instances = [alert.most_recent_instance]
    if not alert.most_recent_instance or alert.most_recent_instance.ref != ref:
        _, listed = repository.requester.requestJsonAndCheck("GET", f"{url}/instances", parameters={"ref": ref})
        instances = [Instance.model_validate(each) for each in listed]
    for instance in filter(None, instances):
        if instance.state == "open" and instance.location.path.endswith(".java"):
            words = "\n".join(filter(None, (instance.message.text, alert.rule.description, alert.rule.id)))
            position = (instance.location.path, instance.location.start_line)
            return BugReport(origin=alert.html_url, words=words, rules=rules, position=position)
    return None


def _rules_for(alert: Alert) -> tuple[str, ...] | None:
    rule = alert.rule
    if alert.tool and alert.tool.name == "AuthFix" and rule.id:
        return (rule.id,)
    message = alert.most_recent_instance.message.text if alert.most_recent_instance else ""
    return categories_for(rule.id or "", rule.tags or (), f"{rule.description or ''} {message}")
