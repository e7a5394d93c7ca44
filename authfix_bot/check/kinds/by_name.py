"""Every kind of message, by what a net says that it is about."""

from __future__ import annotations

from authfix_bot.check.domain import Domain
from authfix_bot.check.kinds.answers import DiscoveryDomain, UserInfoDomain
from authfix_bot.check.kinds.authorization import AuthorizationDomain
from authfix_bot.check.kinds.callback import CallbackDomain, FlowDomain
from authfix_bot.check.kinds.grants import CodeGrantDomain, RefreshGrantDomain, StoredTokenDomain
from authfix_bot.check.kinds.login import LoginDomain
from authfix_bot.nets.spec import About

_KINDS = (
    *(Domain, LoginDomain, CallbackDomain, FlowDomain, UserInfoDomain, DiscoveryDomain),
    *(AuthorizationDomain, CodeGrantDomain, RefreshGrantDomain, StoredTokenDomain),
)
DOMAINS: dict[About, type[Domain]] = {kind.about: kind for kind in _KINDS}
