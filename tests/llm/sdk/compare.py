"""Sends each request twice to the loopback mock: by coevo-jit's client, and by the provider's SDK.

What arrives must be equal, the SDK's types must accept the body, its strict validation must accept
the mock's reply, and both clients must read the same in it. Start it with run.sh.
"""

import itertools
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import anthropic
import httpx2
import openai
import pydantic
from anthropic.types import TextBlockParam
from openai.types.chat import ChatCompletionContentPartTextParam
from openai.types.responses import ResponseInputTextParam

Json = dict[str, Any]

KEY = "key-for-the-mock"
VERSION = "2025-04-01-preview"
HEADERS = ("authorization", "api-key", "x-api-key", "anthropic-version", "content-type")
TASK = {"role": "user", "content": "the task"}
EXPLICIT = {"mode": "explicit"}
EPHEMERAL = {"type": "ephemeral"}


def client(kind: Any, **address: str) -> Any:
    """With strict validation, and with no proxy from the environment."""
    return kind(api_key=KEY, max_retries=0, _strict_response_validation=True,
                http_client=httpx2.Client(trust_env=False), **address)


def typed(kind: Any, block: Json) -> list[Json]:
    """The block, if the SDK's type knows all of its fields: validation drops any others."""
    assert pydantic.TypeAdapter(kind).validate_python(block) == block, block
    return [block]


def chat(sdk: Any, stream: bool, rules: Any = "the rules", **fields: Any) -> Json:
    if stream:
        fields["stream_options"] = {"include_usage": True}
    reply = sdk.chat.completions.create(
        messages=[{"role": "system", "content": rules}, TASK], stream=stream, **fields)
    parts = list(reply) if stream else [reply]
    choices = [choice for part in parts for choice in part.choices]
    usage = parts[-1].usage
    return {"text": "".join((c.delta if stream else c.message).content or "" for c in choices),
            "cut_off": choices[-1].finish_reason == "length", "input": usage.prompt_tokens,
            "cached": usage.prompt_tokens_details.cached_tokens, "output": usage.completion_tokens}


def responses(sdk: Any, stream: bool, rules: Any = "the rules", **fields: Any) -> Json:
    reply = sdk.responses.create(
        input=[{"role": "system", "content": rules}, TASK], stream=stream, store=False, **fields)
    if stream:
        events = list(reply)
        reply = events[-1].response
        deltas = [event.delta for event in events if event.type == "response.output_text.delta"]
        assert "".join(deltas) == reply.output_text
    usage = reply.usage
    return {"text": reply.output_text, "cut_off": reply.status == "incomplete",
            "input": usage.input_tokens, "cached": usage.input_tokens_details.cached_tokens,
            "output": usage.output_tokens}


def messages(sdk: Any, stream: bool) -> Json:
    rules = typed(TextBlockParam, {"type": "text", "text": "the rules", "cache_control": EPHEMERAL})
    fields = {"model": "claude", "system": rules, "messages": [TASK]}
    if stream:
        with sdk.messages.stream(max_tokens=64000, **fields) as events:
            reply = events.get_final_message()
    else:
        reply = sdk.messages.create(max_tokens=21000, stream=False, **fields)
    cached = reply.usage.cache_read_input_tokens
    return {"text": "".join(block.text for block in reply.content if block.type == "text"),
            "cut_off": reply.stop_reason == "max_tokens", "cached": cached,
            "input": reply.usage.input_tokens + cached, "output": reply.usage.output_tokens}


@dataclass
class Case:
    spec: str
    base: str
    send: Callable[[bool], Json]
    settings: list[str] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=dict)


def cases(root: str, origin: str) -> Iterator[Case]:
    v1 = root + "/v1"
    plain = client(openai.OpenAI, base_url=v1)
    limited = ["max_output_tokens=77"]
    mark = {"text": "the rules", "prompt_cache_breakpoint": EXPLICIT}
    yield Case("openai:m", v1, partial(chat, plain, model="m"))
    yield Case("openai:m", v1, partial(chat, plain, model="m", max_tokens=77, temperature=0.5),
               [*limited, "temperature=0.5"])
    yield Case("openai:gpt-5.6", v1, partial(
        chat, plain, model="gpt-5.6", prompt_cache_options=EXPLICIT,
        rules=typed(ChatCompletionContentPartTextParam, {"type": "text", **mark})))
    yield Case("openai:o3-pro", v1, partial(
        responses, plain, model="o3-pro", max_output_tokens=77, reasoning={"effort": "low"}),
        [*limited, "api=responses", 'extra_body={"reasoning_effort": "low"}'])
    yield Case("openai:gpt-6-cyber", v1, partial(
        responses, plain, model="gpt-6-cyber", prompt_cache_options=EXPLICIT,
        rules=typed(ResponseInputTextParam, {"type": "input_text", **mark})), ["api=responses"])
    yield Case("anthropic:claude", root,
               partial(messages, client(anthropic.Anthropic, base_url=root)))

    azure = client(openai.AzureOpenAI, azure_endpoint=root, api_version=VERSION)
    base = root if root == origin else root + "/openai"
    dated = {"OPENAI_API_VERSION": VERSION}
    yield Case("azure:mine", base, partial(chat, azure, model="mine", max_completion_tokens=77),
               limited, dated)
    yield Case("azure:mine", base, partial(responses, azure, model="mine"), ["api=responses"],
               dated)


def with_known_differences(headers: Json) -> Json:
    """Anthropic's SDK has moved on to a bearer token and a version without temperature. We keep
    the documented header and the version that compatible servers also speak."""
    if headers["anthropic-version"] is None:
        return headers
    assert headers["anthropic-version"] == "2026-10-21", headers
    return headers | {"anthropic-version": "2023-06-01", "authorization": None,
                      "x-api-key": headers["authorization"].removeprefix("Bearer ")}


def main(build: Path) -> None:
    keys = {f"{name}_API_KEY": KEY for name in ("OPENAI", "ANTHROPIC", "AZURE_OPENAI")}
    with subprocess.Popen([build / "sdk_serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as mock:
        assert mock.stdout is not None
        lines = mock.stdout

        def arrived() -> Json:
            request: Json = json.loads(lines.readline())
            request["headers"] = {name: request["headers"].get(name) for name in HEADERS}
            return request

        origin = lines.readline().strip()
        count = 0
        for root in (origin, origin + "/cut"):
            for case, stream in itertools.product(cases(root, origin), (True, False)):
                command = [str(build / "sdk_ask"), case.spec, f"base_url={case.base}",
                           f"stream={stream}", *case.settings]
                ours = json.loads(subprocess.check_output(command, env=keys | case.variables))
                our_request = arrived()
                theirs = case.send(stream)
                their_request = arrived()
                their_request["headers"] = with_known_differences(their_request["headers"])
                assert our_request == their_request, (command, our_request, their_request)
                assert ours == theirs and ours["cut_off"] == (root != origin), (ours, theirs)
                count += 1
    print(f"{count} exchanges agree with openai {openai.__version__} "
          f"and anthropic {anthropic.__version__}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
