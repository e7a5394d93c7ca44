"""Code scanning raised an alert."""

from authfix_bot.bot.comments.markers import markers_of
from authfix_bot.bot.config.repository_config import PATH, ConfigError
from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.github.bug import Branches, Bug
from authfix_bot.bot.github.check_runs import post_check_run
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import BugJob
from authfix_bot.bot.handlers.job_context import JobContext
from authfix_bot.report.check_run import Annotation, CheckRun
from authfix_bot.report.markdown import notice


def on_alert(context: JobContext) -> str:
    bug_job = BugJob(context, Bug("alert", context.job.alert))
    try:
        # Only people with write access see an alert, and everyone sees a public repository's pull requests.
        if not (not context.is_public if context.config.alerts is None else context.config.alerts):
            return "dropped, since alerts are off for this repository"
        report = bug_job.report()
    except ConfigError as error:
        _report_mistake(context, error)
        return f"dropped, since there is a mistake in {error}"
    if report is None:
        return "dropped, since the alert is unrelated, or not open on the base branch"
    pulls = context.client.do(lambda access: Branches(access, bug_job.bug).pulls)
    if pulls and markers_of(pulls[0].body).get("job") != context.job.id:
        return f"dropped, since the alert has had #{pulls[0].number}"
    return bug_job.run_once(lambda history: bug_actions.repair(bug_job, report, history))


def _report_mistake(context: JobContext, error: ConfigError) -> None:
    """An alert has no place for a comment. In a public repository even this check would hint that there is one."""

    def post(access: Access) -> None:
        repository = access.repository
        commit = repository.get_git_ref(f"heads/{repository.default_branch}").object.sha
        where = Annotation(PATH, error.line, error.line, "failure", "A mistake in the settings", error.problem)
        summary = notice("settings_mistake", line=error.line, problem=error.problem)
        post_check_run(repository, context.job, commit, CheckRun("neutral", "AuthFix did not run", summary, (where,)))

    if not context.is_public:
        context.client.try_to("post the check run", post)
