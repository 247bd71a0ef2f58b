using GlsLang.Parser;

namespace GlsLang.Runtime.Checking;

/// <summary>Questions about an expression's shape.</summary>
internal static class Syntax
{
    public static IEnumerable<string> NamesIn(Expr expr) => expr.Node switch
    {
        Node.Name name => [name.text],
        Node.Parenthesized group => NamesIn(group.inner),
        Node.Unary unary => NamesIn(unary.operand),
        Node.Chain chain => NamesIn(chain.first).Concat(chain.links.SelectMany(link => NamesIn(link.Operand))),
        Node.Call call => call.arguments.SelectMany(argument => NamesIn(argument.Value)),
        Node.Formula formula => NamesIn(formula.terms),
        _ => [],
    };

    /// <summary>The factors of a product, or the expression itself.</summary>
    public static IEnumerable<Expr> Factors(Expr expr) => expr.Node switch
    {
        Node.Parenthesized group => Factors(group.inner),
        Node.Chain chain when Array.TrueForAll(chain.links, link => link.Operator.Text == "*") => chain.links.Select(link => link.Operand).Prepend(chain.first).SelectMany(Factors),
        _ => [expr],
    };
}
