"""Code scanning raised an alert."""

from authfix_bot.bot.comments.markers import markers_of
from authfix_bot.bot.config.repository_config import PATH, ConfigError
from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.github.bug import Branches, Bug
from authfix_bot.bot.github.check_runs import post_check_run
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import Case
from authfix_bot.bot.handlers.job_context import Work
from authfix_bot.report.check_run import Annotation, CheckRun
from authfix_bot.report.markdown import notice


def on_alert(work: Work) -> str:
    case = Case(work, Bug("alert", work.job.alert))
    try:
        # Only people with write access see an alert, and everyone sees a public repository's pull requests.
        if not (not work.is_public if work.config.alerts is None else work.config.alerts):
            return "dropped, since alerts are off for this repository"
        report = case.report()
    except ConfigError as error:
        _report_mistake(work, error)
        return f"dropped, since there is a mistake in {error}"
    if report is None:
        return "dropped, since the alert is unrelated, or not open on the base branch"
    pulls = work.session.do(lambda access: Branches(access, case.bug).pulls)
    if pulls and markers_of(pulls[0].body).get("job") != work.job.id:
        return f"dropped, since the alert has had #{pulls[0].number}"
    return case.conduct(lambda memory: bug_actions.repair(case, report, memory))


def _report_mistake(work: Work, error: ConfigError) -> None:
    """An alert has no place for a comment. In a public repository even this check would hint that there is one."""

    def post(access: Access) -> None:
        repository = access.repository
        commit = repository.get_git_ref(f"heads/{repository.default_branch}").object.sha
        where = Annotation(PATH, error.line, error.line, "failure", "A mistake in the settings", error.problem)
        summary = notice("settings_mistake", line=error.line, problem=error.problem)
        post_check_run(repository, work.job, commit, CheckRun("neutral", "AuthFix did not run", summary, (where,)))

    if not work.is_public:
        work.session.try_to("post the check run", post)
