using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Portfolios.V1.UploadPortfolioRequest;

namespace Ratewright.Orchestrator;

/// <summary>The data of an upload: the messages after its header, sorted into their tables.</summary>
internal sealed class UploadedTables(PortfolioSpec? spec, Limits limits, RunningUpload upload) : IDisposable
{
    private readonly UploadedTable _policies = new("policies", limits);
    private readonly UploadedTable _joined = new("policies.join", limits);
    private readonly UploadedTable _claims = new("claims", limits);

    /// <summary>Null if no data came for the table.</summary>
    /// <exception cref="InputException">A joined table lacks its description, or its data.</exception>
    public TableFile? Policies
    {
        get
        {
            var joined = Watched(_joined.File);
            bool isDescribed = spec?.Policies?.Join is not null;
            bool hasData = joined is not null;
            Require.That(
                isDescribed == hasData,
                "policies.join",
                "send both the joined table's description and its data, or neither"
            );
            var policies = Watched(_policies.File);
            return joined is null ? policies : policies?.JoinedTo(joined, spec!.Policies);
        }
    }

    public TableFile? Claims => Watched(_claims.File);

    public void Append(UploadPortfolioRequest part)
    {
        upload.CountBytes(part.CalculateSize());
        switch (part.PartCase)
        {
            case PartOneofCase.PoliciesFile:
                _policies.StartFile(part.PoliciesFile.Name);
                break;
            case PartOneofCase.JoinedFile:
                _joined.StartFile(part.JoinedFile.Name);
                break;
            case PartOneofCase.JoinedChunk:
                _joined.Append(part.JoinedChunk, rows: null);
                break;
            case PartOneofCase.ClaimsFile:
                _claims.StartFile(part.ClaimsFile.Name);
                break;
            case PartOneofCase.PoliciesChunk or PartOneofCase.PolicyRows:
                _policies.Append(part.PoliciesChunk, part.PolicyRows);
                break;
            case PartOneofCase.ClaimsChunk or PartOneofCase.ClaimRows:
                _claims.Append(part.ClaimsChunk, part.ClaimRows);
                break;
            default:
                throw new InputException(
                    "header",
                    "must come once, as the first message; every later message must hold data"
                );
        }
    }

    public void Dispose()
    {
        _policies.Dispose();
        _joined.Dispose();
        _claims.Dispose();
    }

    private TableFile? Watched(TableFile? file) => file is null ? null : file with { OnRows = upload.CountRows };
}
