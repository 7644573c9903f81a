"""The uv that the plugin downloads for a computer with no Python. uv checks Python's own hash."""

VERSION = "0.12.5"
ADDRESS = f"https://github.com/astral-sh/uv/releases/download/{VERSION}/"
PYTHON = "3.13"  # every library has wheels for it, on each of these systems

# The SHA-256 hashes are those that uv's makers publish, in known-checksums.json of their
# repository astral-sh/setup-uv. Change them together with the version.
ARCHIVES = {
    "linux.x86_64": (
        "uv-x86_64-unknown-linux-gnu.tar.gz",
        "68a509da24b06b4223a1c0175fb5eb5bc79342b76cbeff0cfe51ac3f5b17b6b2",
    ),
    "linux.aarch64": (
        "uv-aarch64-unknown-linux-gnu.tar.gz",
        "9bf43b4d1a07665bf64d4c4e710930b382321a785e0eb10aac07f46471f86a31",
    ),
    "mac.x86_64": (
        "uv-x86_64-apple-darwin.tar.gz",
        "b3b2137477cf96c9686ebfb71524614cec780c673fd73e59bce099aef02e70e8",
    ),
    "mac.aarch64": (
        "uv-aarch64-apple-darwin.tar.gz",
        "5bb0e5fe008a773c3dbcb97ff79cd89e1241464fe9d2f986d52ad8f1b037bd62",
    ),
    "windows.x86_64": (
        "uv-x86_64-pc-windows-msvc.zip",
        "4c4d49d8738847d9b71ba319e49a5688c93eac0fe6204b1df24e98528dddf39a",
    ),
    "windows.aarch64": (
        "uv-aarch64-pc-windows-msvc.zip",
        "724279317fee6e5fa8ad1908e4eba2bbe764ef1ece5b3f4597927b62b1fe562a",
    ),
}
