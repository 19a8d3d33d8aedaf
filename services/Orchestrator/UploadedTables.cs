using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Portfolios.V1.UploadPortfolioRequest;

namespace Ratewright.Orchestrator;

/// <summary>The data of an upload: the messages after its header, sorted into their tables.</summary>
internal sealed class UploadedTables(Limits limits, RunningUpload upload) : IDisposable
{
    private readonly UploadedTable _policies = new("policies", limits);
    private readonly UploadedTable _claims = new("claims", limits);

    /// <summary>Null if no data came for the table.</summary>
    public TableFile? Policies => Watched(_policies.File);

    public TableFile? Claims => Watched(_claims.File);

    public void Append(UploadPortfolioRequest part)
    {
        upload.CountBytes(part.CalculateSize());
        switch (part.PartCase)
        {
            case PartOneofCase.PoliciesFile:
                _policies.StartFile(part.PoliciesFile.Name);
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
                throw new InputException("header", "must come once, and data after it");
        }
    }

    public void Dispose()
    {
        _policies.Dispose();
        _claims.Dispose();
    }

    private TableFile? Watched(TableFile? file) => file is null ? null : file with { OnRows = upload.CountRows };
}
