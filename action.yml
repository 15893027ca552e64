name: acc2cuda
description: Reviews what the OpenACC in a pull request translates to, and checks a committed translation.
branding:
  icon: cpu
  color: green

inputs:
  sources:
    description: Files or directories, one on each line.
    default: .
  options:
    description: More arguments for acc2cuda diff, one on each line, such as --target=hip or -Iinclude.
    default: ''
  since:
    description: Keep to the regions touched since this Git reference. Empty for all regions.
    default: ${{ github.event.pull_request.base.sha }}
  check:
    description: A committed output directory. The step fails if it is stale.
    default: ''
  comment:
    description: Whether to post the review on the pull request, which takes pull-requests write permission.
    default: 'false'
  token:
    description: The token for the comment.
    default: ${{ github.token }}

outputs:
  markdown:
    description: The path of the review in Markdown.
    value: ${{ steps.review.outputs.markdown }}
  sarif:
    description: The path of the SARIF log.
    value: ${{ steps.review.outputs.sarif }}
  report:
    description: The path of the HTML report.
    value: ${{ steps.review.outputs.report }}

runs:
  using: composite
  steps:
    - name: Build acc2cuda
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --include=dev --ignore-scripts --no-audit --no-fund && node scripts/build.js

    # Inputs reach the script as variables, never as text of a command.
    - name: Review
      id: review
      shell: bash
      env:
        INPUT_SOURCES: ${{ inputs.sources }}
        INPUT_OPTIONS: ${{ inputs.options }}
        INPUT_SINCE: ${{ inputs.since }}
        INPUT_CHECK: ${{ inputs.check }}
        INPUT_COMMENT: ${{ inputs.comment }}
        PULL_REQUEST: ${{ github.event.pull_request.number }}
        GH_TOKEN: ${{ inputs.token }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh"
