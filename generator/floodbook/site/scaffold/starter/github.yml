# Publishes the default branch to GitHub Pages, and reports what a pull request changes.
# Choose "GitHub Actions" as the source under Settings, Pages, before the first push.
# The site is normally public, even when the repository is private.
name: Publish

on:
  push:
    branches: [main, master]
  pull_request:
  workflow_dispatch:

permissions: {}

concurrency:
  group: publish-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v6
        with:
          # A pull request is checked out as a merge, whose first parent is the base.
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "%PYTHON%"
          cache: pip
      - name: Install
        run: python -m pip install -r requirements.txt
      - uses: actions/cache@v5
        with:
          path: .floodbook/cache
          key: floodbook-${{ github.sha }}
          restore-keys: floodbook-
      - name: Check
        run: floodbook check
      - name: Analyse the base
        if: github.event_name == 'pull_request'
        run: |
          git worktree add --detach "$RUNNER_TEMP/base" HEAD^1
          mkdir -p .floodbook
          ln -s "$PWD/.floodbook" "$RUNNER_TEMP/base/.floodbook"
          if pages="$(floodbook generate "$RUNNER_TEMP/base" --keep-going)"; then
            cp "$pages/results.json" "$RUNNER_TEMP/base.json"
          fi
      - id: pages
        if: github.event_name != 'pull_request'
        uses: actions/configure-pages@v6
      - name: Build
        run: floodbook build
        env:
          SITE_URL: ${{ steps.pages.outputs.base_url }}
      - name: Report the changes
        if: github.event_name == 'pull_request'
        run: |
          if [ -f "$RUNNER_TEMP/base.json" ]; then
            floodbook diff "$RUNNER_TEMP/base.json" site/results.json
          else
            echo "The base does not build, so there is nothing to compare with."
          fi >> "$GITHUB_STEP_SUMMARY"
      # To publish only reviewed structures, set the repository variable REQUIRE_REVIEW to true.
      - name: Require review
        if: vars.REQUIRE_REVIEW == 'true'
        run: floodbook check --require-review
      - if: github.event_name != 'pull_request'
        uses: actions/upload-pages-artifact@v5
        with:
          path: site

  deploy:
    if: github.event_name != 'pull_request' && github.ref_name == github.event.repository.default_branch
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
