# Publishes the default branch to GitLab Pages, and reports what a merge request changes.
include:
  - local: .gitlab/download.yml
    rules:
      - exists: [.gitlab/download.yml]

default:
  image: python:%PYTHON%
  cache:
    key: floodbook
    paths:
      - .floodbook/cache
  before_script:
    - python -m pip install -r requirements.txt
    - floodbook check

changes:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    # The whole history, which holds the base.
    GIT_DEPTH: "0"
  script:
    - base="$(mktemp -d)"
    - git worktree add --detach "$base" "$CI_MERGE_REQUEST_DIFF_BASE_SHA"
    - mkdir -p .floodbook
    - ln -s "$PWD/.floodbook" "$base/.floodbook"
    - pages="$(floodbook generate "$base" --keep-going)" || pages=""
    - floodbook build
    - |
      if [ -n "$pages" ]; then
        floodbook diff "$pages/results.json" site/results.json
      else
        echo "The base does not build, so there is nothing to compare with."
      fi > changes.md
    - cat changes.md
  artifacts:
    expose_as: What changed
    paths:
      - changes.md

pages:
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    # To publish only reviewed structures, set the CI/CD variable REQUIRE_REVIEW to true.
    - if [ "${REQUIRE_REVIEW:-}" = true ]; then floodbook check --require-review; fi
    - SITE_URL="$CI_PAGES_URL" floodbook build
    - mv site public
  artifacts:
    paths:
      - public
