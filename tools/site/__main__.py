import sys

from tools import ROOT
from tools.site import build

if sys.argv[1:]:
    sys.exit("`python run.py site` takes no arguments. It writes to build/site.")
target = ROOT / "build" / "site"
if faults := build(ROOT, target):
    sys.exit("\n".join(faults))
print(f"The site is ready, and needs no server or internet: {(target / 'index.html').as_uri()}")
