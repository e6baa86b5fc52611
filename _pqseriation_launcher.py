"""The entry point of the command `pqseriation`.

It stands outside the package, so that it can catch Ctrl-C while the package is being imported.
"""


def main() -> int:
    try:
        from pqseriation import cli

        return cli.main()
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # Python's own status would be 1, which means "no order fits"
        import sys

        print(f"pqseriation: error: could not start: {error!r}", file=sys.stderr)
        return 70
