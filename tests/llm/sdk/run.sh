#!/bin/bash
# Compares our requests and the mock's replies with the providers' own Python SDKs, which it
# installs under build/. Everything is sent to a mock on the loopback interface.
set -euo pipefail
cd "$(dirname "$0")/../../.."

cmake --build build --target sdk_serve sdk_ask
[[ -x build/sdk-venv/bin/pip ]] || python3 -m venv build/sdk-venv
build/sdk-venv/bin/pip install --quiet openai==3.75.0 anthropic==2.25.0
exec build/sdk-venv/bin/python tests/llm/sdk/compare.py build
