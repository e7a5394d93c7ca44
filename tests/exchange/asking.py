from authfix_bot.repair import engine
from authfix_bot.repair.request import Request

CSRF = "A callback that this browser never started logs me in"


def verdicts(path, *rules):
    return {(each.rule, each.verdict.value) for each in engine.check(Request(path, rules=rules)).findings}


def repair(path, report, **options):
    return engine.repair(Request(path, report=report, compile=False, **options))
