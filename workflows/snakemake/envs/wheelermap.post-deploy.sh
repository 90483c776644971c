#!/usr/bin/env bash
set -euo pipefail
pip install "$WHEELERMAP_SOURCE"
