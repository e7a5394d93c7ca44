from authfix_bot import pipeline
from authfix_bot.request import Request

CSRF = "A callback that this browser never started logs me in"


def verdicts(path, *rules):
    return {(each.rule, each.verdict.value) for each in pipeline.check(Request(path, rules=rules)).findings}


def repair(path, report, **options):
    return pipeline.repair(Request(path, report=report, compile=False, **options))
