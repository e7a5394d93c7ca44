"""Every kind of message, by what a net says that it is about."""

from authfix_bot.nets.spec import About
from authfix_bot.protocol.exchange.answers import DiscoveryDomain, UserInfoDomain
from authfix_bot.protocol.exchange.authorization import AuthorizationDomain
from authfix_bot.protocol.exchange.callback import CallbackDomain
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.flows import FlowDomain
from authfix_bot.protocol.exchange.grants import CodeGrantDomain, RefreshGrantDomain
from authfix_bot.protocol.exchange.login import LoginDomain
from authfix_bot.protocol.exchange.stored import StoredTokenDomain

_KINDS = (
    *(LoginDomain, CallbackDomain, FlowDomain, UserInfoDomain, DiscoveryDomain),
    *(AuthorizationDomain, CodeGrantDomain, RefreshGrantDomain, StoredTokenDomain),
)
DOMAINS: dict[About, type[MessageDomain]] = {kind.about: kind for kind in _KINDS}
HINT_ROLES = ("sent.state", "client.redirect_uri", "client.secret", "token.sub")
