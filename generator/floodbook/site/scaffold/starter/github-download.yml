# Fetches each record that has a [download] table, and opens a pull request that reports what changed.
# Allow GitHub Actions to create pull requests under Settings, Actions, General.
name: Download

on:
  schedule:
    # 05:17 UTC on the third day of each month.
    - cron: "17 5 3 * *"
  workflow_dispatch:

permissions: {}

concurrency:
  group: download

jobs:
  download:
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "%PYTHON%"
          cache: pip
      - name: Install
        run: python -m pip install -r requirements.txt
      - uses: actions/cache/restore@v5
        with:
          path: .floodbook/cache
          key: floodbook-${{ github.sha }}
          restore-keys: floodbook-
      - name: Analyse the old records
        run: |
          if pages="$(floodbook generate --keep-going)"; then
            cp "$pages/results.json" "$RUNNER_TEMP/old.json"
          fi
      - name: Download
        run: floodbook download > "$RUNNER_TEMP/downloads.txt"
        env:
          # Optional: a USGS key allows more requests in an hour.
          API_USGS_PAT: ${{ secrets.API_USGS_PAT }}
      # A station that fails makes the run fail, but does not hold back the others.
      - name: Propose the new records
        if: ${{ !cancelled() }}
        run: |
          git add data
          if git diff --cached --quiet; then exit 0; fi
          git -c user.name=Floodbook -c user.email=floodbook@users.noreply.github.com commit -m "Update the records"
          # The branch is named after the records, so the same ones are proposed only once.
          branch="records-$(git rev-parse --short HEAD:data)"
          gh auth setup-git
          if [ "$(gh pr list --head "$branch" --state all --json number --jq length)" != 0 ]; then exit 0; fi
          if pages="$(floodbook generate --keep-going)" && [ -f "$RUNNER_TEMP/old.json" ]; then
            floodbook diff "$RUNNER_TEMP/old.json" "$pages/results.json"
          else
            cat "$RUNNER_TEMP/downloads.txt"
          fi > "$RUNNER_TEMP/changes.md"
          cat "$RUNNER_TEMP/changes.md" >> "$GITHUB_STEP_SUMMARY"
          git push --force origin "HEAD:refs/heads/$branch"
          # A description holds 65,536 characters. The run's summary has the whole report.
          head -c 60000 "$RUNNER_TEMP/changes.md" |
            gh pr create --base "$GITHUB_REF_NAME" --head "$branch" --title "Update the records" --body-file -
        env:
          GH_TOKEN: ${{ github.token }}
