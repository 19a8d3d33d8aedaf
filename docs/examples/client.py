"""Uploads a portfolio, runs a study on it, and quotes one policy with its tariff.

Usage: client.py ORCHESTRATOR TARIFF_SERVICE FOLDER
The addresses are host:port, and FOLDER holds the policies.csv and claims.csv of `ratewright demo`.
"""
import os
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path

import grpc
from ratewright.portfolio.v1 import portfolio_pb2, portfolio_pb2_grpc
from ratewright.study.v1 import spec_pb2, study_pb2, study_pb2_grpc
from ratewright.tariff.v1 import tariff_pb2, tariff_pb2_grpc

TOKEN = [("authorization", f"Bearer {os.environ['RATEWRIGHT_TOKEN']}")] if "RATEWRIGHT_TOKEN" in os.environ else []


def upload(folder: Path) -> Iterator[portfolio_pb2.UploadPortfolioRequest]:
    """The header, and then each file in chunks."""
    yield portfolio_pb2.UploadPortfolioRequest(header={
        "spec": {
            "policies": {"id": "PolicyId", "period": "Year", "exposure": "Exposure"},
            "claims": {"policy_id": "PolicyId", "period": "Year", "amount": "Amount"},
        },
        "all_columns": True,
    })
    for table in ("policies", "claims"):
        with open(folder / f"{table}.csv", "rb") as file:
            while chunk := file.read(1 << 20):
                yield portfolio_pb2.UploadPortfolioRequest(**{f"{table}_chunk": chunk})


def main(orchestrator: str, tariff_service: str, folder: str) -> None:
    # For a server with TLS, use grpc.secure_channel.
    channel = grpc.insecure_channel(orchestrator)
    portfolio = portfolio_pb2_grpc.PortfolioServiceStub(channel).UploadPortfolio(upload(Path(folder)), metadata=TOKEN)
    print(f"uploaded {portfolio.quality.policies.rows_used} rows")

    spec = spec_pb2.StudySpec(
        name="From Python",
        factors=[{"column": "Zone"}, {"column": "DriverAge", "breaks": [26, 70]}],
        tariff={"loadings": {"expenses": 0.33}},
    )
    studies = study_pb2_grpc.StudyServiceStub(channel)
    request = study_pb2.CreateStudyRequest(spec=spec, portfolio_id=portfolio.id, request_id=str(uuid.uuid4()))
    study = studies.CreateStudy(request, metadata=TOKEN)
    *_, study = studies.WatchStudy(study_pb2.GetStudyRequest(study_id=study.id), metadata=TOKEN)
    if study.state != study_pb2.STUDY_STATE_SUCCEEDED:
        sys.exit("; ".join(step.failure.message for step in study.steps if step.HasField("failure")))

    policy = tariff_pb2.QuoteRequest(
        tariff_id=study.tariff_id,
        values=[{"column": "Zone", "level": "City"}, {"column": "DriverAge", "number": 23}],
    )
    quote = tariff_pb2_grpc.TariffServiceStub(grpc.insecure_channel(tariff_service)).Quote(policy, metadata=TOKEN)
    for step in quote.perils[0].steps:
        print(f"  x {step.multiplier:10.4f}  {step.label or tariff_pb2.StepKind.Name(step.kind)}")
    print(f"pure premium {quote.pure_premium:.2f} premium {quote.premium:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 4 else sys.exit(__doc__)
